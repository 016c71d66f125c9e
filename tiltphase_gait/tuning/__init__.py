"""The one gait search, which `tiltphase tune` and `tiltphase port` both use.

`space` says what is varied, `variations` and `series` what a candidate is put through, and
`scoring` what that costs. `study` draws candidates and keeps their scores, and `search` runs it.
"""
