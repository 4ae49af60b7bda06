"""Charts and tables of one plan. Their figures come from the checker's ledger, so they agree with each other."""
