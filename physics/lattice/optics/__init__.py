"""Light on any layers at any angle: reflection, absorption layer by layer, and the field inside."""
