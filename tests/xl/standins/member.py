"""What all parts of the model share. They go by their names on Windows."""

import pytest


class Refused(Exception):
    """Excel says no."""


class Part:
    """`settings` are the plain properties that it has, with their first values."""

    settings = {}  # noqa: RUF012

    def __getattr__(self, name):
        if name in self.settings:
            return self.settings[name]
        if name.startswith("_"):
            raise AttributeError(name)
        # Not an Exception, which PCSched would take for a touch that Excel turns down.
        pytest.fail(f"The stand-in does not model {type(self).__name__}.{name}")

    def __setattr__(self, name, value):
        if name[0].isupper() and name not in self.settings and not hasattr(type(self), name):
            pytest.fail(f"The stand-in does not model setting {type(self).__name__}.{name}")
        super().__setattr__(name, value)
        if name in self.settings:
            self.changed()

    def changed(self):
        pass


class Setter(Part):
    """An object such as a font, each of whose properties is passed to a function."""

    def __init__(self, **actions):
        vars(self)["actions"] = actions

    def __setattr__(self, name, value):
        if name not in self.actions:
            pytest.fail(f"The stand-in does not model setting {name} here")
        self.actions[name](value)


class Collection(Part):
    def __init__(self, members, **methods):
        vars(self).update(members=members, **methods)

    @property
    def Count(self):
        return len(self.members)

    def Item(self, key):
        for place, member in enumerate(self.members, 1):
            if key == place or (isinstance(key, str) and member.Name.lower() == key.lower()):
                return member
        raise Refused(f"There is no {key!r}.")


def hex_of(colour):
    """Excel counts colours as blue, green, red."""
    return colour.to_bytes(3, "little").hex().upper()
