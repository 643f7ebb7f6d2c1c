"""Time stamps as files write them: their headings, their spelling and their order."""
