"""Mathematical morphology for colour and multichannel images."""
