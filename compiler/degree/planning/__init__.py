"""For a student who passes everything: which courses, and in which terms."""
