api-title = API
api-lead = What the pages read and write, as JSON under /api/v1, with the same roles and audit trail. A star marks a field that is always there.
api-tokens = My tokens
api-query = Query
api-body = Body
api-reply = Reply
api-error-version = Send `version` as a whole number: the version of the record that you read.
api-error-range = This must be a whole number from { $min } to { $max }.
