kg-input-flow_m3_h = Gas flow
kg-input-throughput_t_h = Throughput
kg-input-output_t = Output in the year
kg-input-output_m3 = Output in the year
kg-input-drop_m = Drop height
kg-input-b = Drop-height coefficient
kg-input-q = Emission per unit of output
kg-input-product = Product
kg-input-material = Material
kg-input-operation = Equipment and operation

kg-aspiration = Aspiration of equipment
    .about = Dust before cleaning, by mean figures for the equipment of cement, lime, glass, gypsum, aggregate and concrete works. A measured flow or concentration can be entered in place of the table’s.
    .keywords = crusher, mill, kiln, furnace, cooler, dryer, screen, silo, packer, conveyor, elevator, pneumatic conveying, mixer, aspiration
kg-aspiration-input-equipment = Equipment
kg-aspiration-input-flow_m3_h = Flow of dusty air
kg-aspiration-input-dust_g_m3 = Dust concentration before cleaning
kg-aspiration-input-air_m3_kg = Air per kilogram of product
kg-aspiration-step-flow = Flow of dusty air
kg-aspiration-note-lost_formulas = Formulas (1) and (7) are rebuilt as flow times concentration, and (10) and (11) as that rate times (1 − η/100).

kg-plant_average = A whole lime or gypsum works
    .about = A rough figure for all of a works’ dust before cleaning, from its output. Do not add it to figures for single pieces of equipment.
    .keywords = lime, gypsum, works, plant average

kg-ceramics = Firing ceramics
    .about = Sulphur dioxide, nitrogen dioxide and carbon monoxide from the output.
    .keywords = ceramics, tiles, tunnel kiln, firing, sanitary ware, pipes
kg-ceramics-input-output_m2 = Area of tiles made in the year
kg-ceramics-error-not_tiles = Only tiles have figures per m². Give the output in tonnes.

kg-wool_product = Mineral wool products
    .about = Emissions per m³ of product, by the figures of one of the three works in table 7. A dash there means “no data”, not zero.
    .keywords = mineral wool, slabs, mats, insulation
kg-wool_product-input-plant = Works taken as the model
kg-wool_product-input-level = Emission level
kg-wool_plant-akhmeta = Akhmeta works
kg-wool_plant-kotovsk = Kotovsk works
kg-wool_plant-vilnius = Vilnius works
kg-wool_level-planned = Planned
kg-wool_level-minimum = Lowest achievable
kg-wool_product-error-no_data = Table 7 has no data for this product, works and level. Choose another works or level.
kg-wool_product-finding-no_data = Table 7 has no data for: { $pollutants }. These are not computed, which does not make them zero.
kg-wool_product-finding-shifted_cell = The formaldehyde cell is blank; its 0.061 kg/m³ looks shifted into the row for extra-rigid slabs.

kg-wool_line = Mineral wool line: binder
    .about = Phenol and formaldehyde of an average line with a phenolic binder and about 100 000 m³/h of gas.
    .keywords = mineral wool, forming chamber, curing oven, phenol, formaldehyde
kg-wool_line-input-rate_kg_h = Rate of one line

kg-wool_cupola = Cupola furnace
    .about = The gas of a mineral wool cupola before cleaning. Measured concentrations can be entered in place of the means.
    .keywords = cupola, mineral wool, melting, coke
kg-wool_cupola-input-flow_m3_h = Flow of cupola gas
    .help = A cupola of 1250 mm gives 3000–12 000 m³/h.
kg-wool_cupola-input-co = Carbon monoxide concentration
kg-wool_cupola-input-so2 = Sulphur dioxide concentration
kg-wool_cupola-input-nox = Nitrogen oxides concentration
kg-wool_cupola-input-dust = Dust concentration

kg-resins = Phenolic resins and moulding powders
    .about = Phenol, formaldehyde, methanol or dust of one operation, from the output. The unit of table 8 is doubtful: check it against the edition in force.
    .keywords = resin, plastics, moulding powder, phenol, formaldehyde, methanol, vent
kg-resins-input-table_unit = Unit of table 8
    .help = It prints kg/t, but the text suggests g/t.
kg-resins_unit-kg_t = kg/t
kg-resins_unit-g_t = g/t
kg-resins-finding-doubtful_unit = Table 8 is read in kg/t, as printed. It is probably in g/t, and then the result is 1000 times too high.
kg-resins-finding-no_value = Table 8 has no figure for this operation: { $pollutant }.

kg-concrete_unloading = Unloading cement and aggregates
    .about = Dust from unloading wagons and trucks at a concrete works.
    .keywords = unloading, wagon, cement, sand, crushed stone, concrete works
kg-concrete_unloading-input-k = Material coefficient

kg-concrete_storage = Stockpiling aggregates
    .about = Dust from stockpiling crushed stone and sand at a concrete works.
    .keywords = aggregate store, stone store, sand store, stockpile, concrete works
kg-concrete_storage-input-area_m2 = Storage area
kg-aggregate-crushed_stone = Crushed stone
kg-aggregate-sand = Sand

kg-concrete_average = Stages of a concrete works, by mean figures
    .about = Dust before cleaning by table 11, for when throughput and airflow are not known.
    .keywords = concrete mixer, batcher, batching plant, cement silo, pneumatic conveying, wagon unloading
kg-concrete_average-input-mass_t = Material handled in the year
    .help = Without it, the tonnes follow from the hours.
kg-concrete_average-input-rate_g_s = Mean dust rate
kg-concrete_average-finding-mass_unused = Table 11 has no figure per tonne for this row, so the tonnes follow from the hours.

kg-form_oil = Form oil: filling tanks
    .about = Hydrocarbons displaced when the oil products for greasing forms are pumped in.
    .keywords = form oil, moulding shop, tank, fuel oil, oil, kerosene, diesel
kg-form_oil-input-product = Oil product
kg-form_oil-input-volume_m3 = Received in the year
kg-form_oil-input-temperature_c = Temperature of the product
kg-form_oil-input-q_g_m3 = Hydrocarbons lost in filling

kg-keramzit_kiln = Expanded-clay kiln
    .about = A kiln’s dust and gases before cleaning, from its output. The g/s of table 13 is shown only for comparison.
    .keywords = expanded clay, keramzit, rotary kiln, firing
kg-keramzit_kiln-input-fuel = Fuel
kg-keramzit_kiln-input-flow_m3_h = Flue gas flow
    .help = Without it, g/s is the mean over the hours.
kg-keramzit_kiln-input-concentration = Concentration in the gas
kg-keramzit_kiln-input-typical = Typical rate, for comparison
kg-fuel-gas = Gas
kg-fuel-fuel_oil = Fuel oil

kg-keramzit_loading = Loading expanded clay
    .about = Dust from loading expanded clay into vehicles.
    .keywords = expanded clay, keramzit, loading, dispatch
kg-keramzit_loading-input-output_m3 = Loaded in the year
kg-keramzit_loading-input-coefficient = The constant of formula (13)
    .help = It is lost in the copy used. Enter it from the official edition; otherwise g/s is the mean over the hours.
kg-keramzit_loading-note-lost_constant = The constant of formula (13) is lost. Until it is entered, g/s is the mean over the hours.
