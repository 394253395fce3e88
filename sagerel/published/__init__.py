"""
The published examples as data, and their verifier.

EXAMPLES::

    sage: published.verify(paper='survey', example='4.11').counts()
    {'reproduced': 3, 'known misprint': 6, 'failed': 0}
"""

from sagerel.published.verifier import verify

__all__ = ["verify"]
