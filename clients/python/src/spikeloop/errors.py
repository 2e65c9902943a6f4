"""What Spikeloop raises. Each message names the cause and, where there is one, the mend."""


class SpikeloopError(Exception):
    """The base of all the others."""


class UserError(SpikeloopError):
    """The request was refused, and nothing has changed."""


class InvalidArgumentError(UserError, ValueError):
    """A malformed name, setting or spike."""


class NotFoundError(UserError, LookupError):
    """No such session, body, channel or fault. The message lists what exists."""


class AlreadyExistsError(UserError):
    """The name or id is taken."""


class WrongStateError(UserError):
    """The session's state forbids it, or this is not the server or session that was expected."""


class LimitError(UserError):
    """Past one of the server's limits."""


class AuthenticationError(UserError):
    """The server wants a token, and got none or a wrong one."""


class FileFormatError(UserError, ValueError):
    """The file is damaged, of another kind, or newer than this package."""


class BodySwappedError(WrongStateError):
    """An environment with fixed spaces now has a body that does not fit them."""


class UnavailableError(SpikeloopError, ConnectionError):
    """The server, or a body's host, cannot be reached now. Trying again may help."""


class StepTimeoutError(SpikeloopError, TimeoutError):
    """No frame came in time. The link stays usable."""


class ServerError(SpikeloopError):
    """The server failed, or could not be started."""
