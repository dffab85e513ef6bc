"""EDGX Options: a pro-rata book with Price Improving Orders, and the Bats Auction Mechanism (BAM)."""
