"""What is known of a network: its layout, physics, hydraulic states, asset data and costs. All in SI units."""
