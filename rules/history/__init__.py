"""Advice: what has gone, or moved, since the previous declaration?"""
