"""A job's findings: the concerns of its cases and its warnings, merged and ranked."""
