"""B-graphs as a subject of their own (Klein and Manning, Parsing and Hypergraphs, section 2)."""
