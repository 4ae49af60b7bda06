"""How fronts and figures are shown: colours, sentences and charts that every question shares."""
