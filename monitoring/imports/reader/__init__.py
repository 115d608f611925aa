"""The file reader, which turns files into rows with verdicts. It needs no Django, and sees a project as `Target`s."""
