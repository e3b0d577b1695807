# Puts Uncial, where it now lies, in this user's Start menu, and lets it open .uncial files.
$program = Join-Path $PSScriptRoot 'uncial.exe'
$link = Join-Path ([Environment]::GetFolderPath('Programs')) 'Uncial.lnk'
$shortcut = (New-Object -ComObject WScript.Shell).CreateShortcut($link)
$shortcut.TargetPath = $program
$shortcut.Save()

$classes = 'HKCU:\Software\Classes'
New-Item "$classes\.uncial" -Value 'Uncial.Project' -Force | Out-Null
New-Item "$classes\Uncial.Project" -Value 'Uncial project' -Force | Out-Null
New-Item "$classes\Uncial.Project\DefaultIcon" -Value "`"$program`",0" -Force | Out-Null
New-Item "$classes\Uncial.Project\shell\open\command" -Value "`"$program`" open `"%1`"" -Force | Out-Null
