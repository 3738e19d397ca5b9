asphalt-input-concentration = Concentration in the gas
asphalt-input-flow_m3_h = Flue gas flow

asphalt-mixer = Asphalt mixer
    .about = A mixing plant’s dust behind its own collector; only Г-1 has none. The gases from its fuel follow “Boiler or burner” (generic.boiler).
    .keywords = asphalt mixer, asphalt plant, mixing plant, dryer drum
asphalt-mixer-input-model = Mixer model
asphalt-mixer-input-flow_m3_h = Flue gas flow
    .help = Without it, g/s is taken from table 10.2.
asphalt-mixer-input-rate_g_s = Dust rate

asphalt-raw_gas = Asphalt plant gas before cleaning
    .about = Dust and gases by rough concentrations, for plants that table 10.2 does not list.
    .keywords = asphalt plant, dryer drum, stack, raw gas
asphalt-raw_gas-input-gas_fired = Fired with gas
    .help = Sulphur dioxide is not counted on gas.

asphalt-fugitive = Fugitive emissions of an asphalt plant
    .about = A rough figure from the output: 17.5 kg per tonne of hot mix.
    .keywords = asphalt plant, hot mix, screen, elevator, fugitive
asphalt-fugitive-input-output_t = Hot mix made
asphalt-fugitive-note-all_dust = The chapter names no pollutant; all 17.5 kg/t is counted as dust.

asphalt-losses = Storing and handling road materials
    .about = The emission by norms of natural loss. Part of table 10.3 is lost in the copy used: there the loss is entered.
    .keywords = stone store, sand store, filler, silo, bitumen, loss, loading, unloading
asphalt-losses-input-store = Material and store
asphalt-losses-input-operation = Operation
asphalt-losses-input-mass_t = Material in the year
asphalt-losses-input-dust_share = Share of the loss that is dust
    .help = This edition counts the whole loss as emitted. Later ones multiply it by a dust share: 0.05 for sand.
asphalt-losses-input-loss_pct = Loss of material
asphalt-losses-note-dust_share = The dust share β comes from later editions; at β = 1 the whole loss is emitted, as in this chapter.
asphalt-operation-storage = Storage
asphalt-operation-loading = Loading
asphalt-operation-unloading = Unloading
