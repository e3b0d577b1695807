"""Telling letters apart by their features.

`solver.fit_machine` fits the least-squares SVM that every model reads with, and
`machine.KernelMachine` evaluates it; neither imports scikit-learn. The rest are scikit-learn
estimators for single letters. `method.Method` names a frame, features and a classifier,
`letter_classifier.LetterClassifier` fits them, and `serialization` stores that without pickle.
"""
