"""Binary and legacy files, which the MPXJ library turns into MS Project's XML."""
