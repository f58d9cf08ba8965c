"""The solve of a finite reflector of many grooves, which uses their repetition."""
