"""Making and improving models from labelled lines. Reading never imports this, so it starts sooner.

All of it starts from a `labelled_lines.LabelledLine`. The entry points are:

- `training.train`: a new model, with no base.
- `adapt.adapt`: one more SVM on a base model, for the scholar's labels.
- `self_teaching.self_taught`: the same for the model's own surest readings.
- `manuscript.learn_manuscript`: the network, SVD and SVM, tuned to many pages.
- `corpus.language_of`, for context; `cross_validation.cross_validate`, for accuracy.
"""
