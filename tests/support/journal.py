"""What a journal holds, as text."""


def warnings_in(notes):
    """With the notes, as a result's `warnings` has them."""
    return [str(each) for each in notes.messages if each.severity in ("warning", "note")]


def credits_in(notes):
    return [str(each) for each in notes.messages if each.severity == "credit"]
