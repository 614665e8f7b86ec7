"""From webcam frames to gaze and concentration. docs/how-it-works/gaze.md gives the methods and their figures.

Frames exist only in the child process (child, sources, tracking, landmarks, eyes, cues, outline). It sends
numbers (messages), and the other modules turn those into samples. Besides it, only `stills` loads OpenCV and mediapipe.
"""
