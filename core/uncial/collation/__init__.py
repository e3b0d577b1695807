"""Compare a manuscript with a printed edition, and with other manuscripts.

`library.chosen_texts` opens an edition, and `run.collator_for` indexes it. `Collator.collate` then
lists a page's differences, and `run.rendered` writes them. `fragment_run.study_of` finds the
passage of a fragment and offers letters for its lacunae, which `supplying.accepted` enters.
`versifying.Versifier` gives a page the edition's verses and word breaks, and `teaching.Agreement`
lets an edition guide self-training. `apparatus` adds other witnesses.
"""
