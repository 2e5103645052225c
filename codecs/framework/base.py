"""The former home of these names, for the modules that still import them from here."""

from tagbench.codecs.framework.codec import Breakdown as Breakdown
from tagbench.codecs.framework.codec import Codec as Codec
from tagbench.codecs.framework.errors import CodecError as CodecError
from tagbench.codecs.framework.errors import DecodeError as DecodeError
from tagbench.codecs.framework.errors import NotApplicable as NotApplicable
from tagbench.codecs.framework.index import BwtRuns as BwtRuns
from tagbench.codecs.framework.reader import Reader as Reader
