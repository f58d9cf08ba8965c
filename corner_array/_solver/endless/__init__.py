"""The endless screen: its periodic kernel and its system of equations."""
