"""Proving a dense, symmetric graph in the plane from its subgraphs, and those from theirs."""
