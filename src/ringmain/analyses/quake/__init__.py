"""What an earthquake does to a network, by the metrics of Li, Mazumder and Li (2022) and by hydraulics."""
