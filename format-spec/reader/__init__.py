"""A reader of unencrypted Coffret archives that follows the specification and shares no code with the SDK.

It is meant to be read beside the pages. It is slow, holds the archive in memory, and stops at the first fault.
"""
