"""Field service: which team visits which site in which period."""
