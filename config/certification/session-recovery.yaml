version: 1
title: Session recovery
venue: BYX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00}
parties: [street]
steps:
  - name: Heartbeat
    say: Stay idle. The client must send a Heartbeat within its HeartBtInt.
    client: sends_heartbeats

  - name: TestRequest
    say: The venue sends a TestRequest. The client must answer with a Heartbeat that repeats its TestReqID.
    client: answers_test_request

  - name: Resting order
    say: Buy 1,000 XYZ at 10.00, Day. It will fill in pieces while the session misbehaves.
    client:
      order: {id: bid, buy: 1000, at: 10.00}

  - name: Serve a resend
    say: The venue asks for the order again. Resend it with PossDupFlag and OrigSendingTime, or fill the gap.
    client: serves_resend

  - name: Sequence gap
    say: A fill is lost on the wire. The client must notice the gap and ask for a resend.
    client:
      recovers_lost:
        - order: {by: street, sell: 100, at: 10.00}

  - name: Garbled message
    say: A fill arrives with a wrong CheckSum. The client must ignore it, and then ask for it again.
    client:
      recovers_garbled:
        - order: {by: street, sell: 150, at: 10.00}

  - name: Duplicates
    say: The last fill comes again as PossDup, and then as PossResend under a new number. Neither is a new fill.
    client: survives_duplicates

  - name: Dropped connection
    say: >
      The connection drops, and a fill is missed. Log on again without resetting the sequence numbers, and
      recover it.
    client:
      reconnects:
        - order: {by: street, sell: 220, at: 10.00}

  - name: Cancel after recovery
    say: Cancel what is left of the order.
    client: {cancel: bid}

  - name: Every fill counted once
    say: Sell exactly the shares that the client has bought, at 10.05, Day.
    client:
      order: {id: flat, sell: position, at: 10.05}

  - name: SequenceReset
    say: The venue moves its numbers forward with a SequenceReset. The client must follow, with no ResendRequest.
    client: follows_sequence_reset

  - name: Sequence number too low
    say: A message comes with an old number and no PossDupFlag. The client must log out. Then log on again.
    client: refuses_low_number
