"""From files to rows with a verdict on each. It needs no Django, and knows a project only through targets."""
