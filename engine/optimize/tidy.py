from .noise import spare

__all__ = ["spare"]
