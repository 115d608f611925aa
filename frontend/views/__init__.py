"""One module for each group of pages. Views ask services and shape what templates show; they calculate nothing."""
