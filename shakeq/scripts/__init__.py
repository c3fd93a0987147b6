"""Running a user's OpenSees scripts on their own machine. The service never imports this."""
