#!/bin/sh
# Double-click this on a Mac. It sets the planner up if need be, and opens the dashboard.
if ! command -v python3 >/dev/null; then
    echo "The planner needs Python 3.11 to 3.14, and none was found. Install it from python.org, then try again."
    exit 1
fi
echo "Keep this window open while you use the planner. Closing it ends the planner."
exec python3 "$(dirname "$0")/scripts/run.py" "$@"
