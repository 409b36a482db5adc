"""What people type and paste, into typed values. Text and headers go no further than this."""
