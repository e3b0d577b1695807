"""The data, losses and recipes that build the shipped models. None of it is in the wheel.

Each packaging/build_*.py takes a network and its batches from a module here, and passes them to
`command.train_to`. `starter` fits the starters' SVD and SVM, `language` their n-gram, and
`confidence` their confidence, on the passages of `trials`.
"""
