"""What a figure says: the labels of axes and values, and the notes of captions."""
