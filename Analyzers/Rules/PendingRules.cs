[assembly: System.Diagnostics.CodeAnalysis.SuppressMessage("MicrosoftCodeAnalysisReleaseTracking", "RS2003", Justification = "The policy rules are listed ahead of their analyzers.")]
