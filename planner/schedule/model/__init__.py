"""The work schedule's problem and plan, and the arithmetic of calendars and staffing on them."""
