"""Charts that templates call with query rows, as `charts.MODULE.FUNCTION`. Each returns an image as a data URI."""
