by-input-wind_m_s = Wind speed
by-input-moisture_pct = Moisture of the material
    .help = For long storage, the mean over the period.
by-input-shelter = Shelter
by-input-material = Material
by-input-lump_mm = Lump size
by-input-k1 = Wind coefficient
by-input-k2 = Moisture coefficient
by-input-k3 = Shelter coefficient
by-input-k5 = Lump-size coefficient
by-finding-calm_wind = At 2 m/s and under, table А.8 gives K1 = 0, which zeroes the result. Check the wind speed, or enter K1.

by-transfer = Loading and unloading bulk material
    .about = Fugitive dust wherever material drops: transfer points, hoppers, loading and unloading of vehicles.
    .keywords = transfer point, loading, unloading, hopper, chute, clinker dispatch, wagon, tipper
by-transfer-input-mass_t = Mass handled in the year
by-transfer-input-peak_kg_20min = Most handled in 20 minutes
by-transfer-input-drop_m = Drop height
by-transfer-input-k4 = Share that becomes airborne
by-transfer-input-k6 = Drop-height coefficient
by-transfer-step-k = Product of the coefficients

by-stockpile = Storing bulk material
    .about = Dust that the wind lifts off a pile. Loading and unloading are a process of their own.
    .keywords = stockpile, store, storage, pile, clinker store, coal store, raw material store
by-stockpile-input-area_m2 = Real dusting surface
    .help = With the pile's relief: at most 1.6 times the plan area.
by-stockpile-input-dusting_days = Dusting days in the year
    .help = Leaving out days of snow, rain, and wind up to 2 m/s.
by-stockpile-input-wind_p95_m_s = Wind speed exceeded 5 % of the time
by-stockpile-input-ku = Local weather coefficient
by-stockpile-input-sigma = Dust lifted per unit area

by-vent = Vents of silos and stores
    .about = Ducted dust from loading and storage, by its outlet concentration. The air flow is measured, or worked out from natural draught.
    .keywords = silo, cement silo, vent, aspiration, roof ventilator, packing, closed store
by-vent-input-dust_mg_m3 = Dust at the outlet
by-vent-input-flow_m3_h = Air flow
by-vent-input-opening_m2 = Opening, for natural draught
    .help = Only where the flow cannot be measured.
by-vent-input-height_m = Height of the draught
by-vent-input-delta_t_c = Temperature difference, inside to outside
    .help = Taken as 4 °C in summer.
by-vent-step-flow = Air flow by natural draught
by-vent-note-per_hour = Formula (21) gives m³/s and formula (20) takes m³/h, hence the factor 3600.
