"""Production and PM: in which shifts do machines stop for maintenance?"""
