"""A population by single year of age, 1500-2500, rebuilt from incomplete records (Appendix C)."""
