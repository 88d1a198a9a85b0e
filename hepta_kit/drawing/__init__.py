"""Pictures as plain shapes. Exporters only write them out."""
