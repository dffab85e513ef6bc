"""The exchange as a whole: calendar, halts, price bands, background traders."""
