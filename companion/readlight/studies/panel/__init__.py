"""White and Ma (2017): pools a panel's clicks and heart rate, and trains a ranker. Needs the `panel` extra."""
