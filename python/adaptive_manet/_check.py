"""The trials that every protocol must pass, in a network in memory."""

from collections.abc import Collection

from . import _native, _source
from ._declaration import check_unchanged, declare, describe_failure
from ._errors import Error


def check(protocol: type | str, *, skip: Collection[str] = (), **attributes: object) -> list[str]:
    """Runs the trials on a class of yours, or on "mine.py:Mine", and returns their names.

    It raises Error with the fault of each that fails, or at once with an exception in the class's
    code. `skip` names trials to leave out, and `attributes` set parameters.
    """
    left_out = {skip} if isinstance(skip, str) else set(skip)
    for name in sorted(left_out - set(_native.TRIALS)):
        raise Error(f"the trials are {', '.join(_native.TRIALS)}, and not {name!r}")
    cls = _source.execute(protocol) if isinstance(protocol, str) else protocol
    if isinstance(cls, type):
        check_unchanged(cls)
    raised: list[BaseException] = []

    def fail(error: BaseException, address: int, now: float) -> str:
        raised.append(error)
        return describe_failure(cls, error, address, now)

    declaration = declare(cls, fail)
    settings = [
        (name, str(value).lower() if isinstance(value, bool) else str(value))
        for name, value in attributes.items()
    ]
    names = [name for name in _native.TRIALS if name not in left_out]
    faults = []
    for name in names:
        try:
            fault = _native.run_trial(declaration, _native.TRIALS.index(name), settings)
        except ValueError as mistake:
            raise Error(str(mistake)) from None
        if raised and not isinstance(raised[0], Exception):
            raise raised[0]
        if raised:
            raise Error(f"in the trial {name}:\n{fault}") from raised[0]
        if fault is not None:
            faults.append(f"\n- {name}: {fault}")
    if faults:
        raise Error(f"{cls.__name__} fails {len(faults)} of {len(names)} trials:{''.join(faults)}")
    return names
