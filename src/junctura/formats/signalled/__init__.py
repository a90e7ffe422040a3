"""What the readers of signalled infrastructure share: railML 2, railML 3 and RailJSON."""
