"""What one request may carry."""

MAX_UPLOAD_BYTES, MAX_JOB_BYTES = 256 * 2**20, 16 * 2**20
MAX_BYTES = {
    "/v1/archives": 4096 * 2**20,
    **dict.fromkeys(("/v1/records", "/v1/climates", "/v1/rainflow"), MAX_UPLOAD_BYTES),
    **dict.fromkeys(("/v1/jobs", "/v1/drafts", "/v1/records/artificial"), MAX_JOB_BYTES),
}
MAX_OTHER_BYTES = 2**20  # these are parsed by the process that answers everyone
MAX_WAIT_S = 60
MAX_PAGE = 500
