"""Plants errors in the proof one at a time, to show that the tests catch each."""
