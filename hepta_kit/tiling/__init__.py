"""The unbounded heptagrid: cells, addresses, regions and rigid motions."""
