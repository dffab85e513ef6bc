"""NYSE: parity, the auctions and the imbalance feed."""
