"""Which target a particle reaches: the targets' colours, their shares, and the charts of those."""
