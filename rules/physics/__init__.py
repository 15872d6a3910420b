"""Advice: do the declared figures agree with each other and with physics?"""
