"""Any wire element over the periodic screen: by harmonics along z, in both polarisations."""
