"""From the commands of an OpenSees script to a job. It runs no script itself."""
