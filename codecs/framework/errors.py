"""What a codec raises."""


class CodecError(ValueError):
    """A codec was named, configured or called wrongly."""


class DecodeError(CodecError):
    """The bytes are truncated, altered, or not this codec's."""


class NotApplicable(CodecError):
    """The codec is not meant for this array. Its cell is skipped, and has not failed."""
