"""What each page of the reports says. `..formats` decides how it looks. Start at `statement.py`."""
