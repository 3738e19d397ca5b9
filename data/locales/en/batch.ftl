batch-unreadable = Cannot read { $file }: { $reason }.
batch-too_large = The file is over { $limit } MB. Split it.
batch-not_json = The JSON is not valid: { $reason }.
batch-kilns = List the kilns of one stack: from 1 to { $limit }.
batch-error = Error
batch-unknown = unknown
batch-emission = { $pollutant }: { $peak } g/s; { $gross } t/year
