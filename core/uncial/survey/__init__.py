"""Sort scans: find their handwriting, print and pictures, and tell their scripts apart.

`surveyor.Surveyor` surveys one image, and `run.Survey` many. `trainer.SurveyTrainer` teaches a
surveyor the zones and scripts that the user has marked in a project. `regions` and `scripts` hold
the methods.

The task, and several of the methods, follow D. Young and K. Holley, "Classification of
Handwriting", Raytheon Technology Today, 2018, issue 1.
"""
