"""Tell scripts apart, from examples that the user has sorted.

`identifier.train_scripts` learns from the examples, and `identifier.identify` names the script of
lines and of their page. A line is redrawn as thin strokes (`strip`) and cut into word-sized
`pieces`, which vote.

The three judges (`sift_words`, `ngram_profiles` and `cnn`) and the vote follow D. Young and K.
Holley, "Classification of Handwriting", Raytheon Technology Today, 2018, issue 1.
"""
