from hepta_kit.cli.app import main

main()
