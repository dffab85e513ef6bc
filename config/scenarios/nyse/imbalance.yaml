version: 1
title: The imbalance figures at 15:50
source: Constructed from SR-NYSE-2024-13 (Rules 7.35 and 7.35B); not a published example
venue: NYSE
symbols:
  NYS: {listing: NYSE, prev_close: 50.02, index: SP500, avg_closing_size: 100000}
start: 15:45:00
mirror: 50.02
parties: {alice: {}, bob: {}, floor: {role: floor_broker}}
steps:
  - order: {id: buy_moc, by: alice, buy: 60000, type: moc}
  - order: {id: buy_loc_10, by: alice, buy: 10000, at: 50.10, type: loc}
  - order: {id: buy_loc_02, by: alice, buy: 5000, at: 50.02, type: loc}
  - order: {id: bid_00, by: alice, buy: 3000, at: 50.00}
  - order: {id: sell_moc, by: bob, sell: 20000, type: moc}
  - order: {id: sell_loc_02, by: bob, sell: 8000, at: 50.02, type: loc}
  - order: {id: sell_loc_06, by: bob, sell: 12000, at: 50.06, type: loc}
  - order: {id: sell_loc_08, by: bob, sell: 30000, at: 50.08, type: loc}
  - order: {id: closing_io, by: bob, sell: 6000, at: 50.00, type: closing_io}
  - order: {id: closing_d, by: floor, sell: 10000, at: 50.50, type: closing_d, discretion_to: 50.01}
  - order: {id: offer_02, by: bob, sell: 2000, at: 50.02}
  - order: {id: offer_04, by: bob, sell: 9000, at: 50.04}
  - order: {id: offer_06, by: bob, sell: 15000, at: 50.06}
  - clock: 15:50:00
  - expect:
      imbalance:
        reference_price: 50.02
        closing_imbalance: buy 42000
        total_imbalance: buy 26000
        paired: 44000
        unpaired: buy 31000
        clearing_price: 50.06
        closing_only_clearing_price: 50.08
